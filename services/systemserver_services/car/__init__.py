from systemserver_services.car.service import CarService

__all__ = ["CarService"]
